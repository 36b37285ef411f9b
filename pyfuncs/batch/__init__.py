"""Many programmes at once, in local processes or on Dask."""
