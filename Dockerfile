# Hedgerow's server and command line. docs/operations.md says how to run it.

# Any Debian 12 image.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY . .
RUN ./run package

FROM ${BASE}
# The C++ libraries and the manual stay out of the image.
RUN --mount=type=bind,from=build,source=/src/build/packages,target=/packages \
    apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        -o 'Dpkg::Options::=--path-exclude=/usr/include/*' \
        -o 'Dpkg::Options::=--path-exclude=/usr/lib/libhedgerow_*' \
        -o 'Dpkg::Options::=--path-exclude=/usr/share/doc/hedgerow/*.*' \
        /packages/*.deb \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 7411 hedgerow \
    && useradd --uid 7411 --gid 7411 --home-dir /data --shell /usr/sbin/nologin hedgerow \
    && install -d -o 7411 -g 7411 -m 700 /data
COPY deploy/image/ /usr/local/bin/

USER 7411:7411
VOLUME /data
# gRPC, and Prometheus metrics.
EXPOSE 7411 9411
# The server reads its whole store before it listens.
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m CMD ["hedgerow-healthy"]
ENTRYPOINT ["hedgerow-start"]
