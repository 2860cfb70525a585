version: 2

models:
  - name: edit_wars
    description: >
      One row per Wikipedia page on which at least two editors made a revert in
      the last hour, or in the variable `edit_war_minutes`. A revert returns the
      page to the size it had before the previous edit, which was someone else's.
    columns:
      - name: rank
        description: 1 for the most reverts. Ties go to the later revert.
        data_tests: [unique, not_null]
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
      - name: title
        description: The page's title, with its namespace.
      - name: url
        description: The page's address.
      - name: namespace_name
        description: Such as Article or Talk. NULL if `wiki_namespaces` lacks it.
      - name: language_code
        description: The first part of the wiki's host name, such as `en`.
      - name: language
        description: The language's English name, or its code if `wiki_languages` lacks it.
      - name: direction
        description: How the language is written, `ltr` or `rtl`.
      - name: reverts
        description: Edits that undid the one before.
      - name: reverters
        description: Editors who made them.
      - name: last_reverted_at
        description: The time of the latest revert.
