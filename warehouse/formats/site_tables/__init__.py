"""The CSV exports: setting out, quantities, haul and bill."""
