"""Model files in; results, tables and meshes out."""
