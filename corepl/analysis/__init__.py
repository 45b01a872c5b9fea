"""Observational productivity, universality and stratification."""
