version: 2

models:
  - name: wiki_present
    description: >
      One row, which the models about recent events use in place of a clock. So
      they work on an old capture too.
    columns:
      - name: present_at
        description: >
          The newest `dt` that is at most a minute after its `received_at`. NULL
          if there is none.
      - name: today
        description: Its day, in UTC.
