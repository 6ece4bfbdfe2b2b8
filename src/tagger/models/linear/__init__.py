"""The MEMM and the CRF: one set of features and weights, normalised in two ways."""
