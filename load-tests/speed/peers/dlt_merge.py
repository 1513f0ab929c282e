"""`sync URL` merges the API's orders into DuckDB with dlt; `query SQL` prints one row."""

import json
import sys

command, argument = sys.argv[1:]

if command == "query":
    import duckdb

    print(json.dumps(duckdb.connect("shop.duckdb").sql(argument).fetchall()[0]))
else:
    import dlt
    from dlt.sources.helpers.rest_client import RESTClient
    from dlt.sources.helpers.rest_client.paginators import HeaderLinkPaginator

    @dlt.resource(primary_key="id", write_disposition="merge")
    def orders():
        # Whole pages, which dlt takes faster than single rows.
        yield from RESTClient(base_url=argument, paginator=HeaderLinkPaginator()).paginate("orders")

    pipeline = dlt.pipeline("shop", destination="duckdb", dataset_name="api", pipelines_dir="pipelines")
    # Its default for DuckDB is INSERT statements, which are slower.
    pipeline.run(orders(), loader_file_format="parquet")
