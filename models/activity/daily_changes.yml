version: 2

models:
  - name: daily_changes
    description: >
      One row per day, wiki and type of change. The daily counters, the directory
      of wikis and the present are all read from it.
    columns:
      - name: day
        description: The day of the event's `dt`, in UTC. NULL for events without one.
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
      - name: type
        description: The type of change, such as `edit` or `log`.
      - name: domain
        description: The wiki's host name.
      - name: latest_at
        description: The newest `dt` that is at most a minute after its `received_at`.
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
