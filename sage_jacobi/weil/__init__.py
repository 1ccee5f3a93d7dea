"""The Weil representation and the dimension formula."""
