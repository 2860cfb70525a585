# docker compose -f deploy/compose.yaml up --build
name: wikiflow

services:
  redpanda:
    image: redpandadata/redpanda:v25.2.10
    command:
      - redpanda
      - start
      # Not --mode=dev-container, which acknowledges events before they are on the disk.
      - --overprovisioned
      - --smp=1
      - --memory=1G
      - --reserve-memory=0M
      - --check=false
      - --kafka-addr=inside://0.0.0.0:9092,outside://0.0.0.0:19092
      - --advertise-kafka-addr=inside://redpanda:9092,outside://127.0.0.1:19092
    ports:
      - 127.0.0.1:19092:19092
    volumes:
      - redpanda:/var/lib/redpanda/data
    healthcheck:
      test: [CMD-SHELL, "rpk cluster health | grep -E 'Healthy:.+true'"]
      interval: 5s
      retries: 20
    restart: unless-stopped

  console:
    image: redpandadata/console:v3.2.2
    environment:
      KAFKA_BROKERS: redpanda:9092
    ports:
      - 127.0.0.1:8081:8080
    depends_on:
      redpanda:
        condition: service_healthy
    restart: unless-stopped

  wikiflow:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    # No token is needed, since the port is published on loopback only.
    command: [up, --host, 0.0.0.0, --port, '8080', --public]
    ports:
      - 127.0.0.1:8080:8080
    healthcheck:
      test:
        - CMD
        - node
        - -e
        - fetch('http://127.0.0.1:8080/readyz').then((answer) => process.exit(+!answer.ok))
      start_period: 5m
    environment:
      WIKIFLOW_KAFKA_BROKERS: redpanda:9092
      WIKIFLOW_API_TOKEN: ${WIKIFLOW_API_TOKEN:-}
      WIKIFLOW_CONTACT: ${WIKIFLOW_CONTACT:-}
      WIKIFLOW_RETENTION: ${WIKIFLOW_RETENTION:-}
    volumes:
      - wikiflow:/data
    depends_on:
      redpanda:
        condition: service_healthy
    stop_grace_period: 1m
    restart: unless-stopped

volumes:
  redpanda:
  wikiflow:
