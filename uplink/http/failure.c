#include "uplink/http/failure.h"

#include <openssl/x509.h>
#include <string.h>

static long number_from(CURL *easy, CURLINFO info)
{
    long number = 0;
    return curl_easy_getinfo(easy, info, &number) == CURLE_OK ? number : 0;
}

static const char *certificate_fault(long verify_result)
{
    switch (verify_result) {
    case X509_V_OK:
    case X509_V_ERR_UNSPECIFIED: /* libcurl checks the name itself, before it asks OpenSSL */
    case X509_V_ERR_HOSTNAME_MISMATCH:
        return "is for another name; use the host name that it was issued for";
    case X509_V_ERR_CERT_HAS_EXPIRED:
        return "has expired; have it renewed, or check the gateway's clock";
    case X509_V_ERR_CERT_NOT_YET_VALID:
        return "is not valid yet; check the gateway's clock";
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
        return "is from an unknown authority; for a private one, set ca_file";
    default:
        return NULL;
    }
}

static void explain_certificate(CURL *easy, struct error *cause)
{
    long of_proxy = number_from(easy, CURLINFO_PROXY_SSL_VERIFYRESULT);
    bool is_proxy = of_proxy > X509_V_ERR_UNSPECIFIED;
    long result = is_proxy ? of_proxy : number_from(easy, CURLINFO_SSL_VERIFYRESULT);
    const char *whose = is_proxy ? "proxy" : "server";
    const char *fault = certificate_fault(result);
    if (fault)
        error_set(cause, "the %s's TLS certificate %s", whose, fault);
    else
        error_set(cause, "the %s's TLS certificate is refused: %s", whose,
                  X509_verify_cert_error_string(result));
}

/* The server's TLS alert reaches us only as words in the error buffer. */
static bool is_about_our_certificate(const char *detail)
{
    const char *alert = strstr(detail, " alert ");
    return alert && (strstr(alert, "certificate") || strstr(alert, "unknown ca"));
}

static bool was_cut_off(CURLcode result)
{
    return result == CURLE_GOT_NOTHING || result == CURLE_SEND_ERROR ||
           result == CURLE_RECV_ERROR || result == CURLE_PARTIAL_FILE;
}

/* In TLS 1.3 a server refuses a client after the handshake, and its reset can overtake its alert.
 */
static void explain_cut(CURL *easy, struct error *cause)
{
    const char *scheme = NULL;
    curl_easy_getinfo(easy, CURLINFO_SCHEME, &scheme);
    bool uses_tls = scheme && strcasecmp(scheme, "https") == 0;
    error_set(cause,
              "the connection ended before the whole answer came; check the network and the "
              "server's log%s",
              uses_tls ? ", and whether it wants a client certificate" : "");
}

static const char *plain_cause(CURLcode result)
{
    switch (result) {
    case CURLE_COULDNT_RESOLVE_HOST:
        return "the server's name was not found; check the URL, the network and its DNS";
    case CURLE_COULDNT_RESOLVE_PROXY:
        return "the proxy's name was not found; check its URL, the network and its DNS";
    case CURLE_OPERATION_TIMEDOUT:
        return "no answer in time; check the network and the server";
    case CURLE_SSL_CONNECT_ERROR:
        return "the TLS handshake failed; check that this port speaks https, with TLS 1.2 or later";
    case CURLE_SSL_CERTPROBLEM:
        return "the client certificate or its key cannot be used; run breathctl doctor";
    case CURLE_SSL_CACERT_BADFILE:
        return "the trusted authorities cannot be read; check ca_file, and the ca-certificates "
               "package";
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_WEIRD_SERVER_REPLY:
        return "the answer is not HTTP; check the URL's scheme and port";
    default:
        return curl_easy_strerror(result);
    }
}

void failure_explain(CURL *easy, CURLcode result, const char *detail, struct error *cause)
{
    long proxy_status = number_from(easy, CURLINFO_HTTP_CONNECTCODE);
    long system_error = number_from(easy, CURLINFO_OS_ERRNO);
    if (proxy_status >= 300)
        error_set(cause, "the proxy answered %ld; check %s", proxy_status,
                  proxy_status == 407 ? "its login" : "that it may reach the server");
    else if (result == CURLE_PEER_FAILED_VERIFICATION)
        explain_certificate(easy, cause);
    else if (is_about_our_certificate(detail))
        error_set(cause, "the server wants a client certificate that it trusts; check "
                         "client_certificate_file");
    else if (was_cut_off(result))
        explain_cut(easy, cause);
    else if (result == CURLE_COULDNT_CONNECT)
        error_set(cause, "cannot connect: %s; check the URL, any proxy, and that the server is up",
                  system_error ? strerror((int)system_error) : "no route");
    else
        error_set(cause, "%s", plain_cause(result));
}
