"""The paper's equations (5) to (14), one module each, and the t table that (12) needs."""
