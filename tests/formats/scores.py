"""Small MusicXML scores, with four divisions to a quarter."""

from livecoach.formats.musicxml import reader as musicxml

_OPENING = "<attributes><divisions>4</divisions><time><beats>2</beats><beat-type>4</beat-type></time></attributes>"


def note(name, length=4, *, voice=1, staff=1, first="", signs="", attributes=""):
    alter = name.count("#") - name.count("b")
    pitch = f"<pitch><step>{name[0]}</step><alter>{alter}</alter><octave>{name[-1]}</octave></pitch>"
    return (
        f"<note {attributes}>{first}{'<rest/>' if name == 'rest' else pitch}<duration>{length}</duration>"
        f"<voice>{voice}</voice><staff>{staff}</staff>{signs and f'<notations>{signs}</notations>'}</note>"
    )


def back(length=8):
    return f"<backup><duration>{length}</duration></backup>"


def words(text, more=""):
    return f"<direction><direction-type><words>{text}</words></direction-type>{more}</direction>"


def document(title="Study", **parts):
    listed = "".join(f'<score-part id="{name}"><part-name>{name}</part-name></score-part>' for name in parts)
    music = ""
    for name, bars in parts.items():
        measures = (f'<measure number="{n}">{_OPENING * (n == 1)}{bar}</measure>' for n, bar in enumerate(bars, 1))
        music += f'<part id="{name}">{"".join(measures)}</part>'
    head = f"<movement-title>{title}</movement-title><part-list>{listed}</part-list>"
    return f"<score-partwise>{head}{music}</score-partwise>"


def piece(*bars):
    return musicxml.read(document(Piano=bars).encode()).tunes[0]
