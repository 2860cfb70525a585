version: 2

models:
  - name: wikichanges_most_edited
    description: >
      The ten pages with the most changes, ties broken by title and then by
      address. Changes of every type count, so category pages often lead; set
      the variable `change_types` to `[edit, new]` to count edits alone.
    columns:
      - name: title
        description: The page's title.
        data_tests: [not_null]
      - name: uri
        description: The page's address, which tells apart equal titles on different wikis.
      - name: edit_count
        description: The number of changes.
        data_tests: [not_null]
