version: 2

models:
  - name: activity_per_hour
    description: >
      One row per hour in which a wiki recorded a change, by the event's
      `timestamp`. An empty hour has no row.
    columns:
      - name: starts_at
        description: The start of the hour, in UTC.
      - name: changes
        description: Changes of every type.
      - name: bot_changes
        description: Changes flagged as a bot's.
      - name: human_changes
        description: All other changes.
      - name: edits
        description: Changes of type `edit` or `new`.
      - name: bot_edits
        description: Edits flagged as a bot's.
      - name: human_edits
        description: All other edits.
      - name: delta_len
        description: Bytes that edits added, less bytes removed.
