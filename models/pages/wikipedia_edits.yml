version: 2

models:
  - name: wikipedia_edits
    description: >
      One row per edit or new page on a Wikipedia, in any namespace. The battle,
      trending pages and edit wars read its newest rows.
    columns:
      - name: dt
        description: When the edit entered Wikimedia's stream.
        data_tests: [not_null]
      - name: received_at
        description: When the edit was landed.
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
      - name: language_code
        description: The first part of the wiki's host name, such as `en`.
      - name: namespace
        description: 0 for articles. `wiki_namespaces` names the others.
      - name: title
        description: The page's title, with its namespace.
      - name: url
        description: The page's address.
      - name: editor
        description: The editor's name. It is NULL where it was redacted.
      - name: bot
        description: Whether the edit is flagged as a bot's.
      - name: revision_old
        description: The revision before the edit. A new page has none.
      - name: revision_new
        description: The revision that the edit made.
      - name: length_old
        description: The page's size in bytes before. A new page has none.
      - name: length_new
        description: The page's size in bytes after.
      - name: delta_len
        description: Bytes added, or removed if negative.
