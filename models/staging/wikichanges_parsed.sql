with events as (
    select
        {{ read_json('record_content', [
            'bot', 'comment', 'id', 'namespace', 'notify_url', 'parsedcomment',
            'server_name', 'server_script_path', 'server_url', 'timestamp',
            'title', 'title_url', 'type', 'user', 'wiki', 'minor', 'patrolled',
            'length.old', 'length.new', 'revision.old', 'revision.new',
            'log_type', 'log_action',
            'meta.domain', 'meta.dt', 'meta.id', 'meta.offset', 'meta.partition',
            'meta.request_id', 'meta.stream', 'meta.topic', 'meta.uri',
        ]) }} as event,
        {{ received_at('record_metadata') }} as received_at
    from {{ source('wikimedia', 'wikichanges') }}
    -- A topic's tombstones have no content.
    where record_content is not null
),

changes as (
    select
        {{ json_boolean('event.bot') }} as bot,
        {{ json_text('event.comment') }} as comment,
        {{ json_integer('event.id') }} as id,
        {{ json_text('event.meta.domain') }} as domain,
        {{ json_iso_time('event.meta.dt') }} as dt,
        {{ json_text('event.meta.id') }} as meta_id,
        {{ json_integer('event.meta.offset') }} as offset,
        {{ json_integer('event.meta.partition') }} as partition,
        {{ json_text('event.meta.request_id') }} as request_id,
        {{ json_text('event.meta.stream') }} as stream,
        {{ json_text('event.meta.topic') }} as topic,
        {{ json_text('event.meta.uri') }} as uri,
        {{ json_integer('event.namespace') }} as namespace,
        {{ json_text('event.notify_url') }} as notify_url,
        {{ json_text('event.parsedcomment') }} as parsedcomment,
        {{ json_text('event.server_name') }} as server_name,
        {{ json_text('event.server_script_path') }} as server_script_path,
        {{ json_text('event.server_url') }} as server_url,
        {{ json_epoch_time('event.timestamp') }} as timestamp,
        {{ json_text('event.title') }} as title,
        {{ json_text('event.title_url') }} as title_url,
        {{ json_text('event.type') }} as type,
        {{ json_text('event.user') }} as user,
        {{ json_text('event.wiki') }} as wiki,
        {{ json_boolean('event.minor') }} as minor,
        {{ json_boolean('event.patrolled') }} as patrolled,
        {{ json_integer('event.length.old') }} as length_old,
        {{ json_integer('event.length.new') }} as length_new,
        {{ json_integer('event.revision.old') }} as revision_old,
        {{ json_integer('event.revision.new') }} as revision_new,
        {{ json_text('event.log_type') }} as log_type,
        {{ json_text('event.log_action') }} as log_action,
        received_at
    from events
)

select *
from changes
-- Canaries are Wikimedia's hourly test events.
where domain is distinct from 'canary'
-- A reconnect delivers some events again. Keep the first delivery.
qualify
    meta_id is null
    or row_number() over (
        partition by dt, meta_id
        order by received_at, changes.offset
    ) = 1
