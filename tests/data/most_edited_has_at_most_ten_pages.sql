select count(*) as pages
from {{ ref('wikichanges_most_edited') }}
having count(*) > 10
