from allauth.account import views as accounts
from django.conf import settings
from django.urls import include, path
from django.views.i18n import JavaScriptCatalog

from patients.access import allow
from patients.models import Role
from rehab_platform import views
from rehab_platform.demo.views import enter_demo

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.healthz, name="healthz"),
    path("sign-in/", accounts.login, name="account_login"),
    path("sign-out/", allow(*Role)(accounts.logout), name="account_logout"),
    path("sign-in/inactive/", accounts.account_inactive, name="account_inactive"),
    path("translations.js", allow(*Role)(JavaScriptCatalog.as_view()), name="translations"),
    path("", include("assessment.urls")),
    path("", include("exercises.urls")),
    path("", include("patients.urls")),
]
if settings.DEMO:
    urlpatterns.append(path("sign-in/demo/<str:role>/", enter_demo, name="enter-demo"))
