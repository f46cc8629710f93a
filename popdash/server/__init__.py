"""The dashboard on a network: who may ask what (`policy`, `request_filter`), and who answers (`listen`, `workers`)."""
