version: 2

models:
  - name: wiki_directory
    description: >
      One row per wiki with a stored change, with its names and totals. A wiki
      that the seeds do not know is listed too.
    columns:
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
        data_tests: [unique]
      - name: domain
        description: The wiki's host name.
      - name: project
        description: Such as Wikipedia or Wikidata. NULL if `wiki_projects` lacks it.
      - name: language_code
        description: Such as `en`. NULL for a wiki of many languages, such as Commons.
      - name: language
        description: The language's English name. NULL if there is none, or it is unknown.
      - name: direction
        description: How the language is written, `ltr` or `rtl`.
      - name: changes
        description: Changes of every type.
      - name: bot_changes
        description: Changes flagged as a bot's.
      - name: human_changes
        description: All other changes.
      - name: num_edits
        description: Changes of type `edit` or `new`.
      - name: delta_len
        description: Bytes that those edits added, less bytes removed.
