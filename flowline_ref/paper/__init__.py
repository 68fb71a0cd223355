"""The published data, the three experiments, and the audit of the paper's claims."""
