"""Rasters through rasterio and vectors through geopandas. Never imported inside QGIS."""
