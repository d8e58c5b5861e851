"""The field pack: a penstock in the forms that go to site."""
