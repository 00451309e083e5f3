"""URL routes for the library, prescriptions, programmes and learning material."""

from django.urls import path

from exercises.views import (
    builder,
    episodes,
    library,
    material,
    pictures,
    prescribing,
    programmes,
    protocols,
    stages,
    written,
)

urlpatterns = [
    path("patients/<int:pk>/prescribe/", builder.choose_exercise, name="choose-exercise"),
    path("patients/<int:pk>/builder/", builder.builder, name="builder"),
    path("patients/<int:pk>/prescribe/<slug:slug>/", prescribing.prescribe, name="prescribe"),
    path("prescriptions/<int:pk>/", prescribing.edit, name="edit-prescription"),
    path("prescriptions/<int:pk>/pause/", prescribing.pause, name="pause-prescription"),
    path("prescriptions/<int:pk>/end/", prescribing.end, name="end-prescription"),
    path(
        "prescriptions/<int:pk>/reference/clear/",
        prescribing.clear_reference,
        name="clear-reference",
    ),
    path("figure/picture/", pictures.figure_picture, name="figure-picture"),
    path("library/", library.library, name="library"),
    path("library/own/record/", library.record, name="record-exercise"),
    path("library/own/write/", written.write, name="write-exercise"),
    path("library/own/<int:pk>/media/<uuid:upload_id>/", written.media, name="exercise-media"),
    path("library/own/<int:pk>/", library.edit, name="edit-exercise"),
    path("library/own/<int:pk>/remove/", library.remove, name="remove-exercise"),
    path("library/<slug:slug>/", library.exercise, name="library-exercise"),
    path("patients/<int:pk>/programmes/", programmes.choose, name="choose-programme"),
    path("patients/<int:pk>/programmes/<int:template_id>/", programmes.prescribe, name="enrol"),
    path("programmes/", programmes.programmes, name="programmes"),
    path("programmes/new/", programmes.edit, name="add-programme"),
    path("programmes/import/", protocols.import_file, name="import-protocol"),
    path("programmes/<int:pk>/export/", protocols.export_file, name="export-protocol"),
    path("programmes/<int:pk>/sources/", protocols.sources, name="programme-sources"),
    path("programmes/<int:pk>/red-flags/", protocols.red_flags, name="programme-red-flags"),
    path("stages/<int:pk>/gates/", protocols.gates, name="stage-gates"),
    path("programmes/<int:pk>/", programmes.programme, name="programme"),
    path("programmes/<int:pk>/edit/", programmes.edit, name="edit-programme"),
    path("programmes/<int:pk>/approve/", programmes.approve, name="approve-programme"),
    path("programmes/<int:pk>/copy/", programmes.save_as_template, name="copy-programme"),
    path("programmes/<int:pk>/end/", programmes.end, name="end-programme"),
    path("programmes/<int:pk>/precautions/", stages.add_precaution, name="offer-precaution"),
    path(
        "programmes/<int:pk>/precautions/remove/", stages.remove_precaution, name="drop-precaution"
    ),
    path("programmes/<int:pk>/stages/", stages.add_stage, name="add-stage"),
    path("stages/<int:pk>/", stages.edit_stage, name="edit-stage"),
    path("stages/<int:pk>/open/", programmes.move_to, name="open-stage"),
    path("stages/<int:pk>/groups/", stages.include_group, name="include-group"),
    path("stages/<int:pk>/material/", material.add, name="add-material"),
    path("groups/new/", stages.group, name="add-group"),
    path("groups/<int:pk>/", stages.group, name="group"),
    path("items/<int:pk>/", stages.edit_item, name="edit-item"),
    path("patients/<int:pk>/episodes/new/", episodes.add, name="add-episode"),
    path("episodes/<int:pk>/", episodes.episode, name="episode"),
    path("episodes/<int:pk>/edit/", episodes.edit, name="edit-episode"),
    path("episodes/<int:pk>/goals/", episodes.add_goal, name="add-goal"),
    path("episodes/<int:pk>/goals/change/", episodes.change_goal, name="change-goal"),
    path("episodes/<int:pk>/questions/", episodes.add_question, name="add-episode-question"),
    path(
        "episodes/<int:pk>/questions/remove/",
        episodes.remove_question,
        name="remove-episode-question",
    ),
    path("episodes/<int:pk>/move-here/", episodes.move_here, name="move-to-episode"),
    path("episodes/<int:pk>/discharge/", episodes.end, name="discharge"),
    path("episodes/<int:pk>/discharge/undo/", episodes.undo_end, name="undo-discharge"),
    path("learn/", material.learn, name="learn"),
    path("learn/new/", material.add, name="add-guide"),
    path("learn/<int:pk>/", material.material, name="material"),
    path("learn/<int:pk>/edit/", material.edit, name="edit-material"),
    path("learn/<int:pk>/media/<slug:kind>/", material.media, name="media"),
]
for kind in ("stage", "group"):
    items, owner = f"{kind}s/<int:pk>/exercises/", {"kind": kind}
    urlpatterns += [
        path(items, stages.choose_item, owner, name=f"choose-{kind}-item"),
        path(f"{items}<slug:slug>/", stages.add_item, owner, name=f"add-{kind}-item"),
    ]
