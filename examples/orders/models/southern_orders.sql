{{ config(
    materialized='dynamic_table',
    target_lag='2 seconds',
    publish={'topic': 'southern_orders', 'key': 'order_id'},
) }}

with orders as (
    select
        try_cast(record_content ->> '$.order_id' as bigint) as order_id,
        record_content ->> '$.item' as item,
        record_content ->> '$.state' as state
    from {{ source('shop', 'orders') }}
)

select
    orders.order_id,
    orders.item,
    orders.state,
    states.name as state_name
from orders
join {{ ref('states') }} as states on orders.state = states.code
where orders.state in ('AP', 'KA', 'KL', 'TN', 'TS')
