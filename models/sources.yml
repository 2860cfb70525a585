version: 2

sources:
  - name: wikimedia
    description: What Wikimedia sent, as it arrived.
    loader: wikiflow
    schema: "{{ target.schema }}"
    tables:
      - name: wikichanges
        description: >
          One row per delivery of a `recentchange` event. An event that was
          delivered again after a reconnect has a second row.
        columns:
          - name: record_metadata
            description: JSON that says when and how the event was received.
          - name: record_content
            description: The event's JSON.
