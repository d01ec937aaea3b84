# Hedgerow and a Prometheus that watches it, both reachable from this machine only.
#
#   mkdir -m 700 secrets && openssl rand -hex 32 >secrets/token && chmod 644 secrets/token
#   docker compose up --detach
#   hedgerow --token-file secrets/token list

services:
  hedgerow:
    image: hedgerow
    build: ../..
    # No TLS, since the port is published on loopback. The token is still required.
    command: [--insecure, --max-memory, 2G]
    secrets: [hedgerow-token]
    ports: ["127.0.0.1:7411:7411"]
    volumes: ["documents:/data"]
    mem_limit: 4g
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # Longer than --drain-timeout.
    stop_grace_period: 30s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v2.42.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - metrics:/prometheus
    restart: unless-stopped

secrets:
  hedgerow-token:
    file: secrets/token

volumes:
  documents:
  metrics:
