"""The default detector: from the estimated state to a risk, and from the risk to an alarm."""
