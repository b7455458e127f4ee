# breathd-ward(8) describes each key. After a change: systemctl restart breathd-ward

# The address at which nurses and gateways reach the ward, usually through nginx.
#url: https://ward.example.org
# The header in which that proxy, and no client, gives the client's address.
#client_address_header: X-Real-IP

# Any address but loopback needs the ward's own TLS.
#listen: 127.0.0.1
#port: 8643
#tls_certificate_file: /etc/breathd-ward/certificate.pem
#tls_key_file: /etc/breathd-ward/key.pem

# Where new alerts and overdue gateways are passed on.
#smtp_url: smtp://mail.example.org:587
#smtp_login_file: /etc/breathd-ward/smtp-login
#mail_from: ward@example.org
#mail_nurses: nurses@example.org
#mail_technicians: technicians@example.org
#webhook_url: https://chat.example.org/hooks/ward
#webhook_secret_file: /etc/breathd-ward/webhook-secret

# A case that nobody has taken is told again, and then also to the second address.
#remind_after_min: 60
#mail_escalation: lead-nurse@example.org
# Outside these, only alerts on breathing are sent. With none, every hour is one.
#service_hours: Mon-Fri 08:00-18:00, Sat 09:00-13:00

# Is fetched every minute while the ward is healthy, for a service that tells you when it stops.
#heartbeat_url: https://monitor.example.org/ping/ward

# Daily backups. Another disk is best.
#backup_folder: /var/lib/breathd-ward
#keep_backups: 7

#timezone: Europe/Paris
#session_h: 12
#require_second_factor: false
#keep_days: 400
#keep_log_days: 2200
