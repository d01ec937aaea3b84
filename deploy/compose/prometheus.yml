global:
  scrape_interval: 15s

scrape_configs:
  - job_name: hedgerow
    static_configs:
      - targets: ["hedgerow:9411"]
