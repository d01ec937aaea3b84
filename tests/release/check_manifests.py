"""Checks Kubernetes manifests against the API's models, with no cluster.

The official client refuses a missing required field, drops an unknown one and converts a value of
the wrong type. So a manifest is sound if it comes back from its model unchanged.
"""

import difflib
import json
import sys
import types
from pathlib import Path

import yaml
from kubernetes.client import ApiClient


def lines(manifest: object) -> list[str]:
    return json.dumps(manifest, indent=1, sort_keys=True).splitlines()


def main() -> None:
    client = ApiClient()
    for path in sys.argv[1:]:
        for manifest in yaml.safe_load_all(Path(path).read_text()):
            model = manifest["apiVersion"].split("/")[-1].capitalize() + manifest["kind"]
            read = client.deserialize(types.SimpleNamespace(data=json.dumps(manifest)), model)
            again = client.sanitize_for_serialization(read)
            if changes := list(difflib.unified_diff(lines(manifest), lines(again), lineterm="")):
                sys.exit("\n".join([f"{path}: this does not fit {model}:", *changes]))
            print(f"{path}: a sound {model}")


if __name__ == "__main__":
    main()
