from frontend.middleware import View


def observe(get_response: View) -> View:
    return get_response
