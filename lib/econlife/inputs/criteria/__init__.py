"""A multicriteria case, from a case file or from sheets of measurements and scores."""
