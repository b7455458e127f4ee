# breathd-ward(8) describes each key. After a change: systemctl restart breathd-ward

# The address at which nurses and gateways reach the ward, usually through nginx.
#url: https://ward.example.org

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

#timezone: Europe/Paris
#session_h: 12
#keep_days: 400
#keep_log_days: 2200
