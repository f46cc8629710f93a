"""The dashboard on a network: who may ask what (`policy`, `gate`), and the server that answers (`listen`)."""
