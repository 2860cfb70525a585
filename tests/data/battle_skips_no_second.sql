select wiki
from {{ ref('wiki_battle_seconds') }}
group by wiki
having count(*) <> max(seconds_ago) + 1
