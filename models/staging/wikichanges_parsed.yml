version: 2

models:
  - name: wikichanges_parsed
    description: >
      One row per change on any Wikimedia wiki, in typed columns. Repeats and
      canaries are removed. A value of the wrong type, or an impossible date,
      is NULL. Times are in UTC.
    columns:
      - name: bot
        description: Whether the change is flagged as a bot's.
      - name: comment
        description: The edit summary, as wikitext.
      - name: id
        description: The change's number within its wiki. Some log events have none.
      - name: domain
        description: The wiki's host name, such as `en.wikipedia.org`.
      - name: dt
        description: When the event entered Wikimedia's stream.
      - name: meta_id
        description: The event's UUID. Together with `dt` it identifies a change.
      - name: offset
        description: The event's place in Wikimedia's own Kafka partition.
      - name: partition
        description: That partition.
      - name: request_id
        description: The web request that made the change. One request can make several.
      - name: stream
        description: The stream's name, `mediawiki.recentchange`.
      - name: topic
        description: Wikimedia's Kafka topic, which names the data centre.
      - name: uri
        description: The page's address.
      - name: namespace
        description: 0 for articles, 14 for categories, -1 for special pages, and so on.
      - name: notify_url
        description: The address of the change itself, such as a diff.
      - name: parsedcomment
        description: The edit summary, as HTML.
      - name: server_name
        description: The wiki's host name, as the wiki gives it.
      - name: server_script_path
        description: The path of the wiki's scripts, usually `/w`.
      - name: server_url
        description: The wiki's address.
      - name: timestamp
        description: When the wiki recorded the change, to the second.
      - name: title
        description: The page's title, with its namespace.
      - name: title_url
        description: The page's address, as the wiki gives it.
      - name: type
        description: >
          `edit`, `new`, `log`, `external` or `categorize`, which is a page
          entering or leaving the category in `title`. Extensions add others.
      - name: user
        description: The editor's name. It is NULL where it was redacted.
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
      - name: minor
        description: Whether the editor marked the edit as minor.
      - name: patrolled
        description: Whether the edit counts as reviewed, on wikis that patrol.
      - name: length_old
        description: The page's size in bytes before an edit. A new page has none.
      - name: length_new
        description: The page's size in bytes after an edit.
      - name: revision_old
        description: The revision before an edit.
      - name: revision_new
        description: The revision that an edit made.
      - name: log_type
        description: For log events, the log, such as `block` or `upload`.
      - name: log_action
        description: For log events, what was done.
      - name: received_at
        description: When wikiflow first received the event.
        data_tests: [not_null]
