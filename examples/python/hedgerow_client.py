"""A typed client of Hedgerow, to copy into your program. Run, it edits a small list.

It needs the API's modules on its path. On Debian, with python3-grpcio, python3-protobuf and
protobuf-compiler-grpc, and with proto/ from the checkout or from /usr/share/hedgerow:

    protoc -I proto --python_out=. --grpc_out=. \\
        --plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin proto/hedgerow/v1/*.proto
    PYTHONPATH=. /usr/bin/python3 hedgerow_client.py [HOST:PORT]

The token, if any, is in HEDGEROW_TOKEN. Add --mypy_out=. --mypy_grpc_out=. from mypy-protobuf
for the messages' types.
"""

import io
import os
import string
import sys
import time
import urllib.parse
import uuid
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, TypeVar

import grpc

from hedgerow.v1 import service_pb2 as api
from hedgerow.v1.operation_pb2 import AddChildRequest, Operation, RelabelRequest, Result
from hedgerow.v1.service_pb2_grpc import HedgerowServiceStub

Headers = list[tuple[str, str]]
Reply = TypeVar("Reply")

PIECE_BYTES = 64 << 10
PAUSES = (0.1, 0.2)  # Seconds before each further try.


def retrying(rpc: Callable[..., Reply], request: object, headers: Headers) -> Reply:
    """Only for calls that are safe to repeat: after UNAVAILABLE, a change may have happened."""
    for pause in PAUSES:
        try:
            return rpc(request, metadata=headers)
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.UNAVAILABLE:
                raise
        time.sleep(pause)
    return rpc(request, metadata=headers)


class Client:
    """A refused call raises grpc.RpcError. `stub` and `headers` reach the calls left out here."""

    def __init__(
        self, address: str = "127.0.0.1:7411", token: str = "", tls_ca: bytes | None = None
    ) -> None:
        options = [("grpc.max_receive_message_length", -1), ("grpc.enable_http_proxy", 0)]
        self._channel = (
            grpc.insecure_channel(address, options)
            if tls_ca is None
            else grpc.secure_channel(address, grpc.ssl_channel_credentials(tls_ca), options)
        )
        self._token = token
        self.stub = HedgerowServiceStub(self._channel)

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self._channel.close()

    def headers(self, document: str = "") -> Headers:
        headers = [("authorization", f"Bearer {self._token}")] if self._token else []
        if document:
            # Encoded as the C++ client does it, so that a proxy routes both alike.
            plain = string.punctuation.replace("%", "")
            headers.append(("hedgerow-document", urllib.parse.quote(document, safe=plain)))
        return headers

    def add_language(self, name: str, file_name: str, content: bytes) -> api.Language:
        """The ending of `file_name` picks the compiler."""
        request = api.AddLanguageRequest(name=name, file=api.File(name=file_name, content=content))
        reply: api.AddLanguageResponse = self.stub.AddLanguage(request, metadata=self.headers())
        return reply.language

    def remove_language(self, name: str) -> None:
        self.stub.RemoveLanguage(api.RemoveLanguageRequest(name=name), metadata=self.headers())

    def load(self, document: str, language: str, file: BinaryIO) -> api.LoadResponse:
        def pieces() -> Iterator[api.LoadRequest]:
            yield api.LoadRequest(document=document, language=language, more=True)
            while data := file.read(PIECE_BYTES):
                yield api.LoadRequest(data=data, more=True)
            yield api.LoadRequest(more=False)

        reply: api.LoadResponse = self.stub.Load(pieces(), metadata=self.headers(document))
        return reply

    def apply(
        self, document: str, operations: Iterable[Operation], require_valid: bool = False
    ) -> api.ApplyResponse:
        """All of the operations or none. The request id makes it safe to repeat."""
        request = api.ApplyRequest(
            document=document,
            operations=operations,
            require_valid=require_valid,
            request_id=uuid.uuid4().hex,
        )
        reply: api.ApplyResponse = retrying(self.stub.Apply, request, self.headers(document))
        return reply

    def edit(self, document: str, operations: Iterable[Operation]) -> Iterator[Result]:
        """One result for each operation, pipelined. A refused one has `error` set."""
        requests = (api.EditRequest(document=document, operations=[one]) for one in operations)
        for response in self.stub.Edit(requests, metadata=self.headers(document)):
            yield from response.results

    def explain(self, document: str) -> list[api.Problem]:
        request = api.ExplainRequest(document=document)
        reply: api.ExplainResponse = retrying(self.stub.Explain, request, self.headers(document))
        return list(reply.problems)

    def export(self, document: str) -> str:
        request = api.ExportRequest(document=document)
        pieces = self.stub.Export(request, metadata=self.headers(document))
        return b"".join(piece.data for piece in pieces).decode()

    def drop(self, document: str) -> None:
        self.stub.Drop(api.DropRequest(document=document), metadata=self.headers(document))


def show(step: str, reply: api.LoadResponse | api.ApplyResponse | Result) -> None:
    print(f"{step}: {'valid' if reply.valid else 'invalid'} at revision {reply.revision}")


def edit_a_list(client: Client) -> None:
    name = "example-python"
    client.add_language(name, "list.dtd", b"<!ELEMENT list (item+)> <!ELEMENT item (#PCDATA)>")
    show("loaded", client.load(name, name, io.BytesIO(b"<list><item>hazel</item></list>")))

    typo = Operation(add_child=AddChildRequest(parent_path="/list", xml="<itme>holly</itme>"))
    added = client.apply(name, [typo])
    show("a typing error", added)
    for problem in client.explain(name):
        print(f"{problem.path}: {problem.message}")

    mend = Operation(relabel=RelabelRequest(node=added.node, label="item"))
    for result in client.edit(name, [mend]):
        show("mended", result)
    print(client.export(name))

    client.drop(name)
    client.remove_language(name)


def main() -> None:
    address = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:7411"
    with Client(address, os.environ.get("HEDGEROW_TOKEN", "")) as client:
        try:
            edit_a_list(client)
        except grpc.RpcError as error:
            sys.exit(f"{error.code().name}: {error.details()}")


if __name__ == "__main__":
    main()
