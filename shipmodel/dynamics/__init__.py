"""The ship in time: surge, shaft and controllers, on the models of the steady plant."""
