version: 2

models:
  - name: wiki_battle
    description: >
      One row per Wikipedia with an edit in the baseline, scored by how much
      busier than usual it is. The baseline is the last hour, or the variable
      `battle_baseline_seconds`.
    columns:
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
        data_tests: [unique, not_null]
      - name: language_code
        description: The first part of the wiki's host name, such as `en`.
      - name: language
        description: The language's English name, or its code if `wiki_languages` lacks it.
      - name: score
        description: The mean z-score of the last 20 seconds. 0 is business as usual.
        data_tests: [not_null]
      - name: rank
        description: 1 for the highest score. Ties go by wiki.
      - name: recent_edits
        description: Edits in those 20 seconds.
      - name: baseline_mean
        description: Mean edits per second, over the earlier seconds.
      - name: baseline_stddev
        description: Their population standard deviation.
      - name: baseline_seconds
        description: How many earlier seconds there are, empty ones included.
      - name: scored_at
        description: The start of the last of those seconds.
