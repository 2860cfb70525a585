select dt, meta_id, count(*) as copies
from {{ ref('wikichanges_parsed') }}
where meta_id is not null
group by dt, meta_id
having count(*) > 1
