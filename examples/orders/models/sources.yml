version: 2

sources:
  - name: shop
    loader: wikiflow
    schema: "{{ target.schema }}"
    tables:
      - name: orders
        description: The topic `orders`, as `wikiflow load` lands it.
