{{ config(materialized='view') }}

{{ activity_per('minute') }}
