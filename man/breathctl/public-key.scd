## public-key

*breathctl public-key* [*--receiver* _name_]

Prints the public half of each receiver's *oauth_private_key_file* as a JSON Web
Key Set. Give it to whoever registers the gateway with a server that uses SMART
Backend Services. It holds no secret.
