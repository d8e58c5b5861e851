"""The field pack: a scheme or a penstock in the forms that go to site."""
