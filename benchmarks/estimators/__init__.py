"""The accuracy of the estimators on real recordings, beside their peers."""
