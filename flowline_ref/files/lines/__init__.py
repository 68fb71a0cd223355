"""From a sheet of cells to machines: headers, layout, numbers and units."""
