## test-alert

*breathctl test-alert* [*--wait* _seconds_]

Has the daemon send an alert of type test_alert to every receiver, by the same
way as a real one, and says what became of it. The exit status is 1 unless all
have it within the wait, by default 45 s.
