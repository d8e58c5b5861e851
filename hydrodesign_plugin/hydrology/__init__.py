"""Flow records: their statistics, synthetic and transferred flows, and evaporation."""
