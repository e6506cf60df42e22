"""Fills the scratch installation, in a process that has its settings, and prints what the readers need as JSON."""

import json
import sys

import django


def main(readers: int) -> None:
    django.setup()
    from django.conf import settings
    from django.test import Client

    from frontend import demo
    from frontend.access import accounts
    from frontend.roles import Role
    from tariffs.examples import EXAMPLES
    from tariffs.store.migrating import migrate

    def credentials(name: str, *, in_browser: bool) -> dict[str, str]:
        user = accounts.save_user(name, Role.ANALYST, by="benchmark")
        if not in_browser:
            return {"Authorization": f"Bearer {accounts.issue_token(user, by='benchmark')}"}
        client = Client()
        client.force_login(user)
        return {"Cookie": f"{settings.SESSION_COOKIE_NAME}={client.session.session_key}"}

    migrate()
    run = demo.load_example(EXAMPLES["panama-2021"])
    found = {
        "study": run.study_id,
        "run": run.pk,
        "starter": credentials("starter", in_browser=False),
        "readers": [credentials(f"reader-{number}", in_browser=number % 5 > 0) for number in range(readers)],
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main(int(sys.argv[1]))
