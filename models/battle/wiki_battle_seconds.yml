version: 2

models:
  - name: wiki_battle_seconds
    description: >
      One row per Wikipedia in the battle and each of the last 60 seconds, empty
      ones included.
    columns:
      - name: wiki
        description: The wiki's database name, such as `enwiki`.
      - name: language_code
        description: The first part of the wiki's host name, such as `en`.
      - name: language
        description: The language's English name, or its code if `wiki_languages` lacks it.
      - name: starts_at
        description: The start of the second, by `dt`.
      - name: seconds_ago
        description: 0 for the second that holds the present.
      - name: edits
        description: Edits and new pages in this second.
      - name: z_score
        description: >
          Deviations by which `edits` exceeds the mean of the earlier seconds. It
          is 0 if the deviation is, and NULL until there are two earlier seconds.
      - name: score
        description: The mean z-score of this second and the 19 before it.
      - name: recent_edits
        description: Edits in those 20 seconds.
      - name: baseline_mean
        description: Mean edits per second, over the earlier seconds.
      - name: baseline_stddev
        description: Their population standard deviation.
      - name: baseline_seconds
        description: How many earlier seconds there are, empty ones included.
