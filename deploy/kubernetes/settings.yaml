# WIKIFLOW_API_TOKEN and any passwords go into a Secret that is also named wikiflow.
apiVersion: v1
kind: ConfigMap
metadata:
  name: wikiflow
data:
  WIKIFLOW_KAFKA_BROKERS: redpanda:9092
  # The models take about 2 GB a day, and the volume holds 50.
  WIKIFLOW_RETENTION: 14 days
