"""Predicting where local search ends, on tours, assignments and cuts."""
