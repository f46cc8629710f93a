"""The same jobs as an analyst would write them, with none of popdash."""
