-- Makes way for this run's strays.
truncate history.strays
