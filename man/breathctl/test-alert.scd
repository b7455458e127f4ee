## test-alert

*breathctl test-alert* [*--wait* _seconds_]

Has the daemon send an alert of type test_alert to every receiver, by the same
way as a real one. It prints the patient whom it was sent for, where it went and
what became of it. The alert is as large as a breathing alert, with made-up
evidence dated January 2000. The exit status is 1 unless all receivers have it
within the wait, by default 45 s.
