version: 2

models:
  - name: trending_pages
    description: >
      The 100 Wikipedia articles that most people edited in the last 15 minutes,
      or in the variable `trending_minutes`. Bots do not count.
    columns:
      - name: rank
        description: 1 for the most editors. Ties go to more edits, then to the later edit.
        data_tests: [unique, not_null]
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
      - name: title
        description: The page's title, with its namespace.
      - name: url
        description: The page's address.
      - name: language_code
        description: The first part of the wiki's host name, such as `en`.
      - name: language
        description: The language's English name, or its code if `wiki_languages` lacks it.
      - name: direction
        description: How the language is written, `ltr` or `rtl`.
      - name: editors
        description: People who edited the article.
      - name: edits
        description: Their edits.
      - name: delta_len
        description: Bytes that those edits added, less bytes removed.
      - name: last_edited_at
        description: The time of the latest one.
