"""The parts of what the commands print. `report.tables` and `report.assessment_tables` put them together."""
