version: 2

models:
  - name: wiki_stats
    description: >
      One row per wiki that has an edit. A new page's old length is 0. With a
      broker, the whole table is published to the topic `stats`.
    columns:
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
        data_tests: [unique]
      - name: num_edits
        description: Changes of type `edit` or `new`.
        data_tests: [not_null]
      - name: delta_len
        description: Bytes that those edits added, less bytes removed.
        data_tests: [not_null]
