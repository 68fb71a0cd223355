"""From the bytes of a CSV, TSV, xlsx or JSON file to sheets of cells, with no meaning yet."""
