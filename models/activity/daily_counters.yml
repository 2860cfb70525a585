version: 2

models:
  - name: daily_counters
    description: For each day, one row in total, one per wiki and one per type of change.
    columns:
      - name: day
        description: The day of the event's `dt`, in UTC. NULL for events without one.
      - name: scope
        description: What the row counts.
        data_tests:
          - accepted_values:
              arguments:
                values: [total, wiki, type]
      - name: name
        description: The wiki or the type. NULL in the total.
      - name: changes
        description: Changes of every type.
      - name: bot_changes
        description: Changes flagged as a bot's.
      - name: human_changes
        description: All other changes.
      - name: minor_changes
        description: Edits marked as minor.
      - name: grown
        description: Changes that made a page longer.
      - name: shrunk
        description: The other changes that carry a length, `same_size` included.
      - name: same_size
        description: Changes that left the length as it was.
      - name: net_growth
        description: Bytes added, less bytes removed.
