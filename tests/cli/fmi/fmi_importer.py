"""A small FMI 2.0 co-simulation importer, written from the standard and not from the unit."""
import ctypes as c
import xml.etree.ElementTree as ElementTree
import zipfile

OK, WARNING, DISCARD, ERROR = range(4)
LAST_SUCCESSFUL_TIME, TERMINATED = 2, 3

Logger = c.CFUNCTYPE(None, c.c_void_p, c.c_char_p, c.c_int, c.c_char_p, c.c_char_p)
pointer, size, real, integer = c.c_void_p, c.c_size_t, c.c_double, c.c_int


class Callbacks(c.Structure):
    _fields_ = [("logger", Logger), ("allocate", pointer), ("free", pointer),
                ("step_finished", pointer), ("environment", pointer)]


# The arguments that follow the component, for each function that returns a status.
ARGUMENTS = {
    "SetDebugLogging": [integer, size, pointer],
    "SetupExperiment": [integer, real, real, integer, real],
    "DoStep": [real, real, integer],
    "SerializedFMUstateSize": [pointer, pointer],
    "SerializeFMUstate": [pointer, pointer, size],
    "DeSerializeFMUstate": [pointer, size, pointer],
    "GetDirectionalDerivative": [pointer, size, pointer, size, pointer, pointer],
    "SetRealInputDerivatives": [pointer, size, pointer, pointer],
    "GetRealOutputDerivatives": [pointer, size, pointer, pointer],
    **{name: [] for name in ("EnterInitializationMode", "ExitInitializationMode", "Terminate",
                             "Reset", "CancelStep")},
    **{verb + kind: [pointer, size, pointer]
       for verb in ("Get", "Set") for kind in ("Real", "Integer", "Boolean", "String")},
    **{f"{verb}FMUstate": [pointer] for verb in ("Get", "Set", "Free")},
    **{f"Get{kind}Status": [integer, pointer]
       for kind in ("", "Real", "Integer", "Boolean", "String")},
}
FUNCTIONS = {f"fmi2{name}" for name in
             [*ARGUMENTS, "Instantiate", "FreeInstance", "GetVersion", "GetTypesPlatform"]}


class Refused(Exception):
    """A call returned Error, or no instance. Its text is the last that the unit logged."""


class Unit:
    """An FMU, unpacked into `folder` and loaded."""

    def __init__(self, archive, folder):
        with zipfile.ZipFile(archive) as packed:
            packed.extractall(folder)
        self.folder = folder
        self.description = ElementTree.parse(folder / "modelDescription.xml").getroot()
        self.variables = {each.get("name"): each
                          for each in self.description.find("ModelVariables")}
        identifier = self.description.find("CoSimulation").get("modelIdentifier")
        self.binary = folder / "binaries/linux64" / f"{identifier}.so"
        self.library = library = c.CDLL(self.binary)
        for name, arguments in ARGUMENTS.items():
            getattr(library, f"fmi2{name}").argtypes = [pointer, *arguments]
        library.fmi2Instantiate.argtypes = [c.c_char_p, integer, c.c_char_p, c.c_char_p, pointer,
                                            integer, integer]
        library.fmi2Instantiate.restype = pointer
        library.fmi2FreeInstance.argtypes = [pointer]
        library.fmi2GetVersion.restype = library.fmi2GetTypesPlatform.restype = c.c_char_p

    def names(self, causality):
        return [name for name, each in self.variables.items() if each.get("causality") == causality]

    def started(self, parameters=(), start=0, stop=None, **options):
        return Instance(self, **options).initialize(parameters, start, stop)


class Instance:
    def __init__(self, unit, name="vehicle", kind=1, guid=None, uri=None, logging=False):
        self.unit, self.time, self.handle = unit, 0, None
        self.log = log = []
        self.logger = Logger(lambda _, name, status, category, text: log.append(
            (status, category.decode(), text.decode())))
        callbacks = Callbacks(self.logger)
        self.handle = unit.library.fmi2Instantiate(
            name.encode(), kind, (guid or unit.description.get("guid")).encode(),
            (uri or (unit.folder / "resources").as_uri()).encode(), c.byref(callbacks), 0, logging)
        c.memset(c.byref(callbacks), 0xff, c.sizeof(callbacks))  # The unit must have its own copy.
        if not self.handle:
            raise Refused(log[-1][2])

    def __del__(self):
        self.unit.library.fmi2FreeInstance(self.handle)

    def call(self, function, *arguments):
        status = getattr(self.unit.library, f"fmi2{function}")(self.handle, *arguments)
        if status >= ERROR:
            assert (status, self.log[-1][:2]) == (ERROR, (ERROR, "logStatusError"))
            raise Refused(self.log[-1][2])
        return status

    def initialize(self, parameters=(), start=0, stop=None):
        self.time = start
        self.call("SetupExperiment", 0, 0, start, stop is not None, stop or 0)
        self.set(parameters)
        self.call("EnterInitializationMode")
        self.call("ExitInitializationMode")
        return self

    def transfer(self, verb, name, value=0):
        variable = self.unit.variables[name]
        kind = variable[0].tag
        held = {"Real": real, "Integer": integer}[kind](value)
        reference = c.c_uint(int(variable.get("valueReference")))
        self.call(verb + kind, c.byref(reference), 1, c.byref(held))
        return held.value

    def __getitem__(self, name):
        return self.transfer("Get", name)

    def set(self, values):
        for name, value in dict(values).items():
            self.transfer("Set", name, value)

    def drive(self, speed, yaw_rate):
        self.set({"speed_command_mps": speed, "yaw_rate_command_rad_s": yaw_rate})

    def outputs(self):
        """Each output as text that keeps all its bits."""
        return {name: self[name].hex() for name in self.unit.names("output")}

    def step_to(self, time):
        now, self.time = self.time, time
        return self.call("DoStep", now, time - now, 1)

    def status(self, kind):
        function, held = ("Boolean", integer()) if kind == TERMINATED else ("Real", real())
        assert self.call(f"Get{function}Status", kind, c.byref(held)) == OK
        return held.value

    def save(self, state=None):
        state = pointer() if state is None else state
        self.call("GetFMUstate", c.byref(state))
        return state

    def restore(self, state, time):
        self.call("SetFMUstate", state)
        self.time = time

    def serialize(self, state):
        length = size()
        self.call("SerializedFMUstateSize", state, c.byref(length))
        buffer = c.create_string_buffer(length.value)
        self.call("SerializeFMUstate", state, buffer, length)
        return buffer.raw

    def deserialize(self, saved):
        state = pointer()
        self.call("DeSerializeFMUstate", saved, len(saved), c.byref(state))
        return state
