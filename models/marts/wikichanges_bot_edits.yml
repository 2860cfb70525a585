version: 2

models:
  - name: wikichanges_bot_edits
    description: >
      One row per wiki, with its changes by bots and by people. Changes of every
      type count, unless the variable `change_types` narrows them.
    columns:
      - name: domain
        description: The wiki's host name.
        data_tests: [unique]
      - name: bot_edits
        description: Changes flagged as a bot's.
        data_tests: [not_null]
      - name: human_edits
        description: All other changes.
        data_tests: [not_null]
