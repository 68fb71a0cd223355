"""Real lines: parallel machines, scrap, causes of stops, service, whole parts (spec chapter 9)."""
