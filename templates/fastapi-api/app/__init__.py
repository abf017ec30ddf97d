"""An API that is paid for by the request, over x402."""
